from pages.ui import frame

frame.heading("what_if", "")
