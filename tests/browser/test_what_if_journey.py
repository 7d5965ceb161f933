from engine import minimax


def test_from_home_to_a_minimax_value_a_shared_link_and_a_stopped_job(start_server, open_tab):
    server = start_server()
    tab = open_tab(server).visit().click("Find the safest correlation")
    tab.sees(f"Assume a correlation of {minimax(2, 8000, (4000, 60_000)).rho:.3f}").click("Pin this")

    tab.type("Exposure (hours)", "8 000").main.get_by_role("slider").last.press("ArrowLeft")
    moved = f"Assume a correlation of {round(minimax(2, 8000, (8000, 60_000), (0, 0.99)).rho, 3)}"
    tab.sees(moved).sees("Against the pinned scenario")
    tab.go("Study", "Home").go("Analyse", "What-if").sees(moved)
    assert tab.field("Exposure (hours)").input_value() == "8000"

    tab.tick("Cost of being wrong").sees("The costliest mistake").tick("3D surface")
    tab.page.wait_for_url("**chart=3d**")
    other = open_tab(server).visit(tab.page.url)
    other.main.locator(".gl-container canvas").wait_for()
    assert other.main.get_by_text("WebGL is not supported").count() == 0
    other.tick("Safest correlation").sees(moved).sees("Against the pinned scenario")

    other.visit("what-if?view=design&pairs=200000").sees("This should take about")
    other.main.get_by_role("button", name="Rerun the published design").click()
    other.sees("Working").main.get_by_role("button", name="Stop").click()
    other.sees("Stopped. Nothing in the study was changed.")
