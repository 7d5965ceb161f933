from pages.ui import frame

frame.heading("life_table", "")
