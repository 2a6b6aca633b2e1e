// Draws shapes on a canvas.
import { colourOf, FONT_FAMILY, FONT_SIZE, type Shape, type Theme } from "../../../../tools/plot/shapes.js";

/** Clears a canvas, sized for the screen's pixels, and returns its context in CSS pixels. */
export function freshContext(canvas: HTMLCanvasElement, width: number, height: number): CanvasRenderingContext2D {
  const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const context = canvas.getContext("2d");
  if (context === null) throw new Error("This browser can't draw on a canvas.");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

export function paint(
  context: CanvasRenderingContext2D,
  shapes: readonly Shape[],
  theme: Theme,
  fade: number = 1,
): void {
  context.textBaseline = "middle";
  for (const shape of shapes) {
    context.fillStyle = colourOf(shape.ink, theme);
    context.globalAlpha = (shape.opacity ?? 1) * fade;
    switch (shape.kind) {
      case "boxes":
        for (const { x, y, width, height } of shape.boxes) context.fillRect(x, y, width, height);
        if (shape.outline === undefined) break;
        context.globalAlpha = fade;
        context.strokeStyle = colourOf(shape.outline, theme);
        for (const { x, y, width, height } of shape.boxes) context.strokeRect(x + 0.5, y + 0.5, width, height);
        break;
      case "strokes":
        for (const [y, ends] of shape.rows) {
          for (let index = 0; index < ends.length; index += 2) {
            context.fillRect(ends[index], y - shape.thickness / 2, ends[index + 1] - ends[index], shape.thickness);
          }
        }
        break;
      case "columns":
        for (const [index, top] of shape.tops.entries()) {
          context.fillRect(shape.x + index, top, 1, shape.bottoms[index] - top);
        }
        break;
      case "labels":
        context.font = `${shape.size ?? FONT_SIZE}px ${FONT_FAMILY}`;
        context.textAlign = shape.align;
        for (const { x, y, text } of shape.labels) context.fillText(text, x, y);
    }
  }
  context.globalAlpha = 1;
}
