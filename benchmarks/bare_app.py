"""The least that a Streamlit app with a slider and a Plotly chart can be."""

import streamlit as st

value = st.slider("Buckets m", 0, 13, 8)
st.plotly_chart({"data": [{"y": [0, value]}], "layout": {"title": {"text": f"value {value}"}}})
