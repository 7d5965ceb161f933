from engine import read_excalibur
from engine.study.store import Store
from engine.study.workshop import keys, panel_seeds, rounds
from engine.study.workshop.panel_example import example_panel
from engine.study.workshop.room_example import half_way


def test_quick_taps_and_keys_on_a_phone_are_all_saved_even_across_a_restart(start_server, open_tab):
    server = start_server("--workshop", "--host", "127.0.0.1")
    store = Store(server.folder)
    study_id = store.add(rounds.open_round(half_way(), "roulette"))
    key = keys.issue(store.database, keys.Holder(study_id, "room-operator"))
    phone = open_tab(server, width=390, has_touch=True).visit(f"join/{key}")
    phone.type("so low", "0").type("so high", "10")
    bins = phone.page.get_by_role("button", name="Add a chip")
    bins.nth(1).tap()
    phone.sees("All the chips are in one bin")
    for place, taps in enumerate((3, 6, 5, 2)):
        bins.nth(place).click(click_count=taps)
    for key in ("ArrowLeft", "ArrowDown", "ArrowRight", "Enter"):
        phone.page.keyboard.press(key)
    phone.page.get_by_text("18 chips placed", exact=True).wait_for()
    assert store.load(study_id).judgements[-1].answer.chips == (3, 7, 5, 1, 2, 0, 0, 0, 0, 0)

    saved = phone.sees("Complete and saved").main.get_by_text("Complete and saved")
    server.kill()
    bins.nth(5).tap()
    phone.sees("19 chips placed · not saved yet")
    assert not saved.is_visible()
    server.start()
    phone.sees("Complete and saved")
    assert store.load(study_id).judgements[-1].answer.chips == (3, 7, 5, 1, 2, 1, 0, 0, 0, 0)
    phone.visit(phone.page.url).sees("19 chips placed").sees("So you would bet 9 to 1")


def test_scores_become_weights_and_leave_as_excalibur_files(tab):
    tab.visit("expert-scores").click("Open an example panel").sees("Expert A earns the most weight")
    tab.click("Use these weights for pooling").sees("The study's pools use these weights").tick("Download")
    files = tab.download("Download the .dtt"), tab.download("Download the .rls")
    assert read_excalibur(*files).answers.tolist()[0] == panel_seeds.whole_panel(example_panel()).answers.tolist()[0]
    tab.go("Elicit", "Combine experts").click("Use the logarithmic pool").sees("The logarithmic pool is in use")
    tab.go("Study", "Quantities").sees("logarithmic pool of 4 experts, with Cooke's weights")
