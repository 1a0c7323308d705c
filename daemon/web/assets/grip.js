// The handle by which the paper is moved on the bed. Dragging anywhere else pans the view.

import { downwards, paperOn, transformBox } from "./bed.js";
import { byId, preventFlings } from "./dom.js";
import { rulerWidth } from "./scenery.js";
import { stage } from "./stage.js";

const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const grip = byId("grip");
let onMoved = null;
let drag = null;

// `moved` gets the new offset. Without one, the paper cannot be moved.
export function offerGrip(moved) {
  onMoved = moved;
  grip.hidden = !moved;
}

// From this offset, by millimetres to the right and down.
function moveTo([x, y], [right, down]) {
  const { bed, picture } = stage.scene;
  const place = [x + right, y + down * downwards(bed)].map((mm) => Math.max(0, Math.round(mm)));
  const lying = paperOn(bed, picture.page);
  stage.shiftPaper(place.map((mm, i) => mm - lying[i]));
  return place;
}

preventFlings(grip);

grip.onpointerdown = (event) => {
  grip.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, y: event.clientY, from: stage.paper };
};

grip.onpointermove = (event) => {
  if (drag) {
    const millimetres = (css) => (css * devicePixelRatio) / stage.viewport.scale;
    drag.to = moveTo(drag.from, [event.clientX - drag.x, event.clientY - drag.y].map(millimetres));
  }
};

grip.onlostpointercapture = () => {
  if (drag?.to) {
    onMoved?.(drag.to);
  }
  drag = null;
};

grip.onkeydown = (event) => {
  if (KEYS[event.key]) {
    event.preventDefault();
    onMoved(
      moveTo(
        stage.paper,
        KEYS[event.key].map((way) => way * (event.shiftKey ? 10 : 1)),
      ),
    );
  }
};

// It stands on the middle of the paper's top edge, or as near as is in view.
stage.afterDrawing = () => {
  if (onMoved && stage.paper) {
    const [left, top, right] = transformBox(stage.bedToCanvas, stage.paper).map((pixel) => pixel / devicePixelRatio);
    const [width, height, ruler] = [stage.canvas.width, stage.canvas.height, rulerWidth()].map(
      (n) => n / devicePixelRatio,
    );
    const x = Math.max(ruler + 55, Math.min((left + right) / 2, width - 55));
    const y = Math.max(ruler + 32, Math.min(top, height));
    grip.style.transform = `translate(${x}px, ${y}px) translate(-50%, -100%)`;
  }
};
