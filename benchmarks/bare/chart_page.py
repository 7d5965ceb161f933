"""The floor for redrawing: one Plotly chart, and one input of each kind that changes it."""

import plotly.graph_objects as go
import streamlit as st

slope = st.slider("Slide", 0.0, 1.0, 0.5) + float(st.text_input("Type", "1")) + len(st.radio("Tick", ["One", "Three"]))
st.plotly_chart(go.Figure(go.Scatter(x=list(range(200)), y=[slope * step for step in range(200)])))
