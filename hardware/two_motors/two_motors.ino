// Drives two motors from `rtbci run --output serial:DEVICE`. See README.md for the wiring.
//
// Each line is one word: left, right, forward or stop. Any other line is stop, and so is silence.

// If this program ever hangs, the watchdog resets the chip, which lets go of the pins.
#if defined(ARDUINO_ARCH_RENESAS)
#include <WDT.h>
#define START_WATCHDOG() WDT.begin(250)
#define FEED_WATCHDOG() WDT.refresh()
#elif defined(__AVR__)
#include <avr/wdt.h>
#define START_WATCHDOG() wdt_enable(WDTO_250MS)
#define FEED_WATCHDOG() wdt_reset()
#else
#error "This sketch needs the watchdog of an Arduino Uno R3 (AVR) or Uno R4 (Renesas)."
#endif

const unsigned long BAUD = 115200;
const unsigned long VALID_FOR_MS = 250;
const int FORWARD_DUTY = 160;  // of 255
const int TURN_DUTY = 120;

struct Motor {
  byte enable, ahead, back;

  void begin() const {
    pinMode(enable, OUTPUT);
    pinMode(ahead, OUTPUT);
    pinMode(back, OUTPUT);
  }

  // A negative duty turns it backwards.
  void run(int duty) const {
    digitalWrite(ahead, duty > 0 ? HIGH : LOW);
    digitalWrite(back, duty < 0 ? HIGH : LOW);
    analogWrite(enable, abs(duty));
  }
};

const Motor LEFT = {5, 2, 4};
const Motor RIGHT = {6, 7, 8};

char line[8];
byte length = 0;
bool spoilt = false;
unsigned long lineBegan = 0;
unsigned long commandBegan = 0;
int leftDuty = 0, rightDuty = 0;

// Unsigned subtraction stays right when millis() wraps, after 49 days.
bool expired(unsigned long since) {
  return millis() - since >= VALID_FOR_MS;
}

bool says(const char *word) {
  return !spoilt && length == strlen(word) && memcmp(line, word, length) == 0;
}

void want(int left, int right) {
  leftDuty = left;
  rightDuty = right;
}

void obey() {
  if (says("forward")) want(FORWARD_DUTY, FORWARD_DUTY);
  else if (says("left")) want(-TURN_DUTY, TURN_DUTY);
  else if (says("right")) want(TURN_DUTY, -TURN_DUTY);
  else want(0, 0);
  // Counted from its first byte, so that a line which was held up half-way is not taken for new.
  commandBegan = lineBegan;
}

void receive(char letter) {
  if (letter == '\r') return;
  if (letter == '\n') {
    obey();
    length = 0;
    spoilt = false;
  } else if (length == sizeof line) {
    spoilt = true;
  } else {
    if (length == 0) lineBegan = millis();
    line[length++] = letter;
  }
}

void setup() {
  START_WATCHDOG();
  LEFT.begin();
  RIGHT.begin();
  Serial.begin(BAUD);
}

void loop() {
  FEED_WATCHDOG();
  for (int waiting = Serial.available(); waiting > 0; waiting--) receive(Serial.read());
  if (expired(commandBegan)) want(0, 0);
  LEFT.run(leftDuty);
  RIGHT.run(rightDuty);
}
