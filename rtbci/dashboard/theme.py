"""Colours, type and the style sheet."""

from functools import cache
from pathlib import Path

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

GROUND, PANEL, RAISED, LINE = "#0a0e14", "#121821", "#1b2431", "#273345"
TEXT, DIM, FAINT = "#e9eef5", "#93a1b5", "#62718a"
ACCENT, ON_ACCENT = "#45d0e0", "#06222a"
GOOD, WARNING, DANGER = "#4fd8a0", "#f5c451", "#ff5d64"
ALARM = "#d92630"
COMMAND_COLOURS = {"left": "#62aaff", "right": "#ffa94d", "forward": GOOD, "stop": "#a3adc2"}
VERDICT_COLOURS = {"fit": GOOD, "practice": WARNING, "chance": DANGER, "unjudged": WARNING}

_FAMILIES = ["Inter", "Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "DejaVu Sans"]
_ICONS = (Path(__file__).parent / "icons").as_posix()
_SHEET = f"""
QLabel[role=dim] {{ color: {DIM}; }}
QLabel[role=small] {{ color: {DIM}; font-size: 12px; }}
QLabel[role=caption] {{ color: {DIM}; font-size: 11px; font-weight: bold; letter-spacing: 1px; }}
QLabel[role=strong] {{ font-size: 15px; font-weight: bold; }}
QLabel[role=figure] {{ font-size: 22px; font-weight: bold; }}
QLabel[role=lead] {{ font-size: 15px; }}
QLabel[role=headline] {{ font-size: 30px; font-weight: bold; }}
QLabel[role=badge] {{ color: {WARNING}; border: 1px solid #6b5a2b; border-radius: 4px; padding: 2px 6px;
    font-size: 10px; font-weight: bold; letter-spacing: 1px; }}
#card {{ background: {PANEL}; border: 1px solid #1c2533; border-radius: 10px; }}
#rail {{ background: {PANEL}; border-right: 1px solid #1c2533; }}
#header {{ background: {PANEL}; border-bottom: 1px solid #1c2533; }}
#transport {{ background: {PANEL}; border-top: 1px solid #1c2533; }}
QPushButton {{ background: {RAISED}; border: 1px solid {LINE}; border-radius: 6px; padding: 7px 14px;
    outline: 0; }}
QPushButton:hover {{ border-color: {FAINT}; }}
QPushButton[role=primary] {{ background: {ACCENT}; border-color: {ACCENT}; color: {ON_ACCENT};
    font-weight: bold; padding: 8px 20px; }}
QPushButton[role=primary]:hover, QPushButton[role=primary]:focus {{ background: #7ce1ec; }}
QPushButton[role=option] {{ color: {DIM}; background: transparent; border-color: transparent;
    padding: 5px 10px; }}
QPushButton[role=option]:hover {{ color: {TEXT}; }}
QPushButton[role=option]:checked {{ color: {TEXT}; background: {LINE}; }}
QPushButton[role=small] {{ padding: 4px 10px; font-size: 12px; }}
QPushButton[role=recording] {{ color: {DANGER}; border-color: #7a3038; }}
QPushButton[role=arm] {{ color: {GOOD}; border-color: {GOOD}; font-weight: bold; padding: 0 12px; }}
QPushButton[role=armed] {{ color: {ON_ACCENT}; background: {GOOD}; border-color: {GOOD}; font-weight: bold;
    padding: 0 12px; }}
QPushButton[role=stop] {{ color: white; background: {ALARM}; border: 2px solid {DANGER}; font-weight: bold;
    font-size: 13px; padding: 0 18px; }}
QPushButton[role=stop]:hover {{ background: #ef3540; }}
QPushButton:focus, QPushButton[role=option]:focus, QPushButton[role=primary]:focus {{ border-color: white; }}
QPushButton:disabled {{ color: {FAINT}; background: transparent; border-color: {LINE}; }}
QPushButton[role=recording]:disabled {{ color: {DANGER}; }}
QPushButton[role=option]:disabled {{ border-color: transparent; }}
#options {{ background: {GROUND}; border-radius: 8px; }}
QLineEdit, QComboBox, QAbstractSpinBox {{ background: {GROUND}; border: 1px solid {LINE}; border-radius: 6px;
    padding: 5px 8px; min-height: 18px; }}
QLineEdit:focus, QComboBox:focus, QAbstractSpinBox:focus {{ border-color: {ACCENT}; }}
QAbstractSpinBox {{ min-height: 15px; max-height: 18px; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox::drop-down {{ border: none; width: 22px; }}
QComboBox::down-arrow, QAbstractSpinBox::down-arrow {{ image: url("{_ICONS}/down.svg"); width: 11px; }}
QAbstractSpinBox::up-arrow {{ image: url("{_ICONS}/up.svg"); width: 11px; }}
QAbstractSpinBox::up-button, QAbstractSpinBox::down-button {{ border: none; width: 22px; }}
QCheckBox {{ spacing: 7px; outline: 0; }}
QCheckBox:focus {{ color: {ACCENT}; text-decoration: underline; }}
QCheckBox::indicator, QListView::indicator {{ width: 15px; height: 15px; border: 1px solid {FAINT};
    border-radius: 4px; }}
QCheckBox::indicator:checked, QListView::indicator:checked {{ background: {ACCENT}; border-color: {ACCENT};
    image: url("{_ICONS}/tick.svg"); }}
QCheckBox::indicator:checked:disabled {{ background: {FAINT}; border-color: {FAINT}; }}
QListView, QTreeView {{ background: {GROUND}; border: 1px solid {LINE}; border-radius: 6px; outline: 0; }}
QListWidget::item, QTreeWidget::item {{ padding: 8px 6px; }}
#dense::item {{ padding: 4px 6px; }}
QListView:focus, QTreeView:focus {{ border-color: {ACCENT}; }}
QListView::item:focus, QTreeView::item:focus {{ background: {RAISED}; }}
QListView::item:selected, QTreeView::item:selected {{ background: #173741; color: {TEXT}; }}
QProgressBar {{ background: {GROUND}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 3px; }}
QSlider::groove:horizontal {{ background: {LINE}; height: 4px; border-radius: 2px; }}
QSlider::sub-page:horizontal {{ background: {ACCENT}; border-radius: 2px; }}
QSlider::handle:horizontal {{ background: {TEXT}; width: 14px; margin: -5px 0; border-radius: 7px; }}
QScrollArea, QScrollArea > QWidget > QWidget {{ background: transparent; border: none; }}
QScrollBar:vertical {{ background: transparent; width: 10px; margin: 2px; }}
QScrollBar::handle:vertical {{ background: {LINE}; border-radius: 3px; min-height: 24px; }}
QScrollBar::add-line, QScrollBar::sub-line, QScrollBar::add-page, QScrollBar::sub-page {{ height: 0;
    background: none; }}
"""


def apply_theme(application: QApplication) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(RAISED), QColor(GROUND))
    colours = {role.Base: GROUND, role.Highlight: "#1d5560", role.PlaceholderText: FAINT}
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText, role.HighlightedText):
        palette.setColor(each, QColor(TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(FAINT))
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setFont(font(13))
    application.setStyleSheet(_SHEET)


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont(_FAMILIES)
    made.setPixelSize(max(1, pixels))
    made.setBold(bold)
    return made


def tint(colour: str, opacity: float) -> QColor:
    made = QColor(colour)
    made.setAlphaF(opacity)
    return made
