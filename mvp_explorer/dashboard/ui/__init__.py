"""Streamlit controls. Each file is named for what it draws."""
