from pages.ui import frame

frame.heading("data_files", "")
