from pages.ui import text


def test_a_command_can_be_copied_from_a_message_while_a_lone_dash_is_kept_from_being_rewritten():
    assert text.plain("tertile --workshop") == "tertile --workshop"
    assert text.plain("a -- b") == "a -\u2060- b"
