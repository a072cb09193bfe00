"""What the scripts in `pages/` are built from. Only this folder and they use Streamlit."""
