from frida_studio import load
from frida_studio.cli import main


def test_an_import_says_what_it_took_and_names_a_flag_that_conflicts(tmp_path, capsys):
    sheet, output = tmp_path / "times.csv", tmp_path / "cell.frida"
    sheet.write_text("task,right (s),Remarks\nPick Base,3,slow\n")
    command = ["times", "import", "example:starter", "--sheet", str(sheet), "--output", str(output)]
    assert main([*command, "--arm", "left"]) == 2 and not output.exists()
    assert "'right (s)' says the right arm, but --arm left says the left arm" in capsys.readouterr().err
    assert main(command) == 0
    said = capsys.readouterr().out
    assert "Left arm: nothing" in said and "Pick Base: 3.0 s" in said and "column 3 'Remarks'" in said


def test_an_import_stops_at_words_it_does_not_know_and_takes_their_meanings(tmp_path, capsys):
    sheet, output = tmp_path / "times.csv", tmp_path / "cell.frida"
    sheet.write_text("task;links (s);a=rechts (s)\nPick Base;2,9;3,1\n")
    command = ["times", "import", "example:starter", "--sheet", str(sheet), "--output", str(output)]
    assert main(command) == 2 and not output.exists()
    assert (
        """--read "links (s)=MEANING" with left | right | time | arm | note (row 1, column 2"""
        in capsys.readouterr().err
    )
    assert main([*command, "--read", "links (s)=left", "--read", "a=rechts (s)=Right"]) == 0
    assert dict(load(output).assembly.actions["base.pick"].measured_ms) == {"left": 2900, "right": 3100}
