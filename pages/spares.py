from pages.ui import frame

frame.heading("spares", "")
