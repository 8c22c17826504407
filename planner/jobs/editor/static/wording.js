// Times, windows and amounts are written as the reports write them.

export const minutes = (clock) => 60 * Number(clock.split(":")[0]) + Number(clock.split(":")[1]);
export const clock = (time) => [Math.floor(time / 60), time % 60].map((n) => `${n}`.padStart(2, "0")).join(":");
export const hours = (window) => `${window.start}–${window.end}`;
export const turn = (window) => (window.every > 1 ? `week ${window.week} of ${window.every}` : "");
export const named = (window) => `${window.day} ${hours(window)} ${turn(window)}`.trim();
export const counted = (count, thing) => `${figure(count)} ${thing}${figure(count) === "1" ? "" : "s"}`;

export function figure(value) {
  const size = Math.abs(value);
  return size.toLocaleString("en", { maximumFractionDigits: size >= 100 ? 0 : size >= 1 ? 1 : 2 });
}

export function money(value, currency) {
  return /\p{L}$/u.test(currency) ? `${figure(value)}\u00a0${currency}` : currency + figure(value);
}

export function signed(value, currency = "") {
  return (figure(value) === "0" ? "" : value < 0 ? "−" : "+") + money(value, currency);
}

/** Write an amount in about four characters, for a small cell. */
export function brief(value) {
  const size = Math.abs(value).toLocaleString("en", { notation: "compact", maximumSignificantDigits: 2 });
  return Math.abs(value) < 0.05 ? "0" : (value < 0 ? "−" : "+") + size;
}
