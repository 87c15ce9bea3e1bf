// Elements and figures. Names reach the page only as text nodes.

const byId = (id) => document.getElementById(id);

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.filter((child) => child));
  return made;
}

const number = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** A bound, rounded up to the second. */
function clock(seconds) {
  if (seconds === null) return "unbounded";
  const whole = Math.ceil(seconds - 1e-6);
  const parts = [[Math.floor(whole / 3600), "h"], [Math.floor(whole / 60) % 60, "min"], [whole % 60, "s"]];
  const shown = parts.filter(([amount]) => amount > 0);
  return shown.map(([amount, unit]) => `${number(amount)} ${unit}`).join(" ") || "0 s";
}

/** The same for a column: 3:13, or 1:06:40. */
function digitalClock(seconds) {
  const whole = Math.max(0, Math.ceil(seconds - 1e-6));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const pad = (amount) => String(amount).padStart(2, "0");
  return `${hours ? `${number(hours)}:${pad(minutes)}` : minutes}:${pad(whole % 60)}`;
}
