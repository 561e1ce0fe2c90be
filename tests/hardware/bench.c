/* Runs firmware on a simulated Uno: bench FIRMWARE.elf MILLISECONDS
 *
 * Each line on stdin is "MILLISECOND BYTE": what arrives on the serial port, and from when.
 * Each line on stdout is "at MILLISECOND LEFT RIGHT": the signed duties at the pins, when they change.
 */
#include <stdio.h>
#include <stdlib.h>

#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

enum { PORTB = 0x25, PORTD = 0x2b, TCCR0A = 0x44, OCR0A = 0x47, OCR0B = 0x48, COM0A1 = 7, COM0B1 = 5 };
enum { CYCLES_A_MS = 16000, BYTES_A_MS = 4 };

static avr_t *avr;

static int bit(int address, int number) { return avr->data[address] >> number & 1; }

static int duty(int pwm, int compare, int pin) { return bit(TCCR0A, pwm) ? avr->data[compare] : 255 * bit(PORTD, pin); }

int main(int argc, char **argv) {
  static elf_firmware_t firmware;
  if (argc != 3 || elf_read_firmware(argv[1], &firmware)) return 2;
  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = 1000 * CYCLES_A_MS;
  avr_load_firmware(avr, &firmware);
  uint32_t no_sleeping = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_sleeping);
  avr_irq_t *port = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);

  int due, byte, left = 0, right = 0, more = scanf("%d %d", &due, &byte) == 2;
  for (int ms = 0; ms < atoi(argv[2]); ms++) {
    for (int sent = 0; more && due <= ms && sent < BYTES_A_MS; sent++) {
      avr_raise_irq(port, byte);
      more = scanf("%d %d", &due, &byte) == 2;
    }
    while (avr->cycle < (avr_cycle_count_t)(ms + 1) * CYCLES_A_MS)
      if (avr_run(avr) >= cpu_Done) return 1;
    int new_left = duty(COM0B1, OCR0B, 5) * (bit(PORTD, 2) - bit(PORTD, 4));
    int new_right = duty(COM0A1, OCR0A, 6) * (bit(PORTD, 7) - bit(PORTB, 0));
    if (new_left != left || new_right != right) printf("at %d %d %d\n", ms, left = new_left, right = new_right);
  }
  return 0;
}
