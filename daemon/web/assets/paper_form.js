// The fields for the paper: its size and its place on the bed.

import { paperOn } from "./bed.js";
import { labelled, make, setValue } from "./dom.js";
import { numberInput } from "./fields.js";
import { deviceNamed } from "./state.js";
import { capital, tenths } from "./words.js";

const PAPERS = ["a6", "a5", "a4", "a3", "a2", "a1", "a0", "letter", "legal", "tabloid"];
const WIDE = "-landscape";

export function paperForm(draft) {
  const hasOwnPage = draft.isFile || (draft.options["own-page"] ?? "none") !== "none";
  const setPage = (page) => draft.set({ page, landscape: "" });
  const size = make(
    "select",
    { name: "page" },
    new Option(hasOwnPage ? "The file’s" : "The device’s", ""),
    new Option("The whole bed", "bed"),
    ...PAPERS.map((name) => new Option(capital(name), name)),
    Object.assign(new Option("Other", "other"), { hidden: true }),
  );
  const sides = ["width", "height"].map((name) => numberInput({ name, min: 1, required: true }));
  const place = ["offset-x", "offset-y"].map((name) => numberInput({ name, min: 0, required: true }));
  const turn = make("button", { type: "button" }, "Swap sides");
  const named = () => PAPERS.find((name) => [name, name + WIDE].includes(draft.options.page));
  const bedPage = () => deviceNamed(draft.device)?.page.replace("unknown", "");

  size.onchange = () => {
    const [width, height] = draft.picture?.page ?? [];
    const suffix = size.value && width > height ? WIDE : "";
    setPage(size.value === "bed" ? bedPage() : size.value + suffix);
  };
  turn.onclick = () => {
    const other = named() && (draft.options.page === named() ? named() + WIDE : named());
    setPage(other ?? [...draft.picture.page].reverse().join("x"));
  };
  for (const [inputs, set, between] of [
    [sides, setPage, "x"],
    [place, (offset) => draft.set({ offset }), ","],
  ]) {
    inputs.forEach(
      (input) =>
        (input.onchange = () => {
          if (inputs.every((each) => each.reportValidity())) {
            set(inputs.map((each) => each.value).join(between));
          }
        }),
    );
  }

  const placeFields = [labelled("Offset X, mm", place[0]), labelled("Offset Y, mm", place[1])];
  const element = make(
    "div.fields",
    labelled("Size", size),
    turn,
    labelled("Width, mm", sides[0]),
    labelled("Height, mm", sides[1]),
    ...placeFields,
  );
  element.show = () => {
    const {
      picture,
      options: { page },
    } = draft;
    size.value = named() ?? (!page ? "" : page === bedPage() ? "bed" : "other");
    size.options[1].hidden = !bedPage();
    turn.disabled = !picture;
    placeFields.forEach((each) => (each.hidden = !picture?.bed));
    if (picture && !draft.isBusy && !draft.fault) {
      sides.forEach((input, i) => setValue(input, tenths(picture.page[i])));
      place.forEach((input, i) => setValue(input, tenths(paperOn(picture.bed, picture.page)[i])));
    }
  };
  return element;
}
