// Stands in for the Uno R4's core: declarations of what the sketch uses. Its pin states are an enum.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t byte;
enum PinStatus { LOW, HIGH };
enum PinMode { INPUT, OUTPUT };
void pinMode(uint8_t pin, PinMode mode);
void digitalWrite(uint8_t pin, PinStatus status);
void analogWrite(uint8_t pin, int duty);
unsigned long millis();

extern struct Port {
  void begin(unsigned long baud);
  int available();
  int read();
} Serial;
