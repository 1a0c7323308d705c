// The options that name pens by their numbers.

export const OF_ONE_PEN = /^(pens|pen-(?!down).*)$/;

export const numbersIn = (text) => (text ? text.split(",").map(Number) : []);

// "2:35,40" has 35 for pen 2, and 40 for the others, which are called pen 0.
export function valuesIn(text) {
  const pairs = text ? text.split(",").map((item) => (item.includes(":") ? item : `0:${item}`).split(":")) : [];
  return new Map(pairs.map(([pen, value]) => [Number(pen), value]));
}

export const valuesText = (values) =>
  [...values]
    .filter(([, value]) => value)
    .map(([pen, value]) => (pen ? `${pen}:${value}` : value))
    .join(",");

// The same choices for a drawing whose pens have other numbers now. A new pen is switched on.
export function renumbered(options, before, now) {
  const alike = (pen) => before.filter(({ colour }) => colour === pen.colour);
  const formerOf = (pen) => alike(pen).find(({ label }) => label === pen.label) ?? alike(pen)[0];
  const old = new Map(now.map((pen) => [pen.number, formerOf(pen)]));
  const numbers = [...old.keys()];
  const convert = (name, text) => {
    const listed = numbersIn(text);
    if (name === "pens") {
      const on = numbers.filter((pen) => !old.get(pen) || listed.includes(old.get(pen).number));
      return on.length < numbers.length ? on.join(",") : "";
    }
    if (name === "pen-order") {
      return listed.flatMap((was) => numbers.filter((pen) => old.get(pen)?.number === was)).join(",");
    }
    const values = valuesIn(text);
    return valuesText([[0, values.get(0)], ...numbers.map((pen) => [pen, values.get(old.get(pen)?.number)])]);
  };
  const all = Object.entries(options).map(([name, text]) => [name, OF_ONE_PEN.test(name) ? convert(name, text) : text]);
  return Object.fromEntries(all.filter(([, text]) => text !== ""));
}
