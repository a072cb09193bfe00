"""Figures as plain data, and the browser code that draws them. No Streamlit."""
