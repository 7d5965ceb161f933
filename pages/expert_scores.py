from pages.ui import frame

frame.heading("expert_scores", "")
