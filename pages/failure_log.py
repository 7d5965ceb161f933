from pages.ui import frame

frame.heading("failure_log", "")
