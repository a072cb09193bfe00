"""What a person reads or sees: sentences, tables, charts and the report. No Streamlit."""
