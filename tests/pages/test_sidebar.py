import json

from engine.study import examples
from engine.study.model import Study


def sidebar(screen):
    (part,) = screen.app.sidebar.get("bidi_component")
    return json.loads(part.proto.json)


def test_it_names_the_study_and_links_its_main_path_with_each_state_in_words(show, store):
    study_id = store.add(Study(name="<b>Pumps</b>"))
    shown = sidebar(show("dependence", study_id))
    assert shown["name"] == "<b>Pumps</b>"
    assert [(link["address"], link["state"], link["current"]) for link in shown["links"]] == [
        (f"/overview?study={study_id}", None, False),
        (f"/quantities?study={study_id}", "to do", False),
        (f"/dependence?study={study_id}", "to do", True),
        (f"/posterior?study={study_id}", "to do", False),
        (f"/what-if?study={study_id}", "ready", False),
        (f"/export?study={study_id}", "to do", False),
    ]


def test_a_step_whose_ground_has_changed_says_that_it_is_stale(show):
    screen = show("tertiles", examples.two_rates())
    assert sidebar(screen)["links"][2]["title"] == "Dependence"
    screen.type("true one is higher", "22")
    assert sidebar(screen)["links"][2]["title"] == "Dependence (stale)"
