"""What a person can be asked to imagine."""

from typing import Any, NamedTuple

from rtbci.signals.commands import STOP


class Task(NamedTuple):
    title: str
    words: str
    command: str = "forward"
    """The class under which it is calibrated."""
    motor: bool = True


TASKS = {
    "left": Task("Left hand", "Imagine squeezing your left hand", "left"),
    "right": Task("Right hand", "Imagine squeezing your right hand", "right"),
    "feet": Task("Feet", "Imagine moving both feet"),
    "hands": Task("Both hands", "Imagine squeezing both hands"),
    "subtraction": Task("Subtraction", "Count down in sevens from any large number", motor=False),
    "words": Task("Finding words", "Think of words that begin with one letter", motor=False),
    "song": Task("Silent singing", "Sing a song that you know, in your head", motor=False),
}
FORWARD_TASKS = tuple(name for name, task in TASKS.items() if task.command == "forward")


def words_for(label: str, forward: str) -> str:
    """The instruction for a class or a task. `forward` is that class's task, or empty if it is not known."""
    if label == STOP:
        return "Relax"
    task = TASKS.get(forward if label == "forward" else label)
    return task.words if task else "Imagine what you did for forward in the calibration"


def intention_for(label: str) -> str:
    """What a stand-in for a person does when shown this. They know movements only, and else rest."""
    task = TASKS.get(label)
    return label if label == "forward" else task.command if task and task.motor else STOP


def one_task(name: str) -> dict[str, Any]:
    """The settings of a calibration of this task alone, against rest."""
    command = TASKS[name].command
    return {"classes": (command, STOP), "tasks": ()} | ({"forward": name} if command == "forward" else {})
