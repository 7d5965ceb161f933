from pages.ui import frame

frame.heading("related_counts", "")
