// What a chart has painted on its canvas, and what it tells in words.
import { until } from './bridge.js';

/** From now on each canvas remembers the labels of its axes. Reloads the page. */
export async function watchCanvases(page) {
  await page.addInitScript(() => {
    const { prototype } = CanvasRenderingContext2D;
    const { clearRect, fillText } = prototype;
    prototype.clearRect = function (...args) {
      this.canvas.labels = { across: [], up: [] };
      clearRect.apply(this, args);
    };
    prototype.fillText = function (text, ...args) {
      this.canvas.labels[this.textAlign === 'right' ? 'up' : 'across'].push(text);
      fillText.call(this, text, ...args);
    };
  });
  await page.reload();
}

/** The numbers of the value axis, once it has some. */
export const axisOf = (chart) =>
  until(async () => {
    const up = await chart.locator('canvas').evaluate((canvas) => canvas.labels?.up);
    return up?.length && up.map(numberIn);
  });

/** Whether the first series has paint at that share of the chart's width. */
export const isPainted = (chart, share) =>
  chart.evaluate((figure, share) => {
    const canvas = figure.querySelector('canvas');
    const area = figure.querySelector('[role=slider]');
    const x = (area.offsetLeft + share * area.offsetWidth) * devicePixelRatio;
    const { data } = canvas.getContext('2d').getImageData(x, 0, 1, canvas.height);
    return data.some((red, at) => at % 4 === 0 && red > data[at + 2] + 60);
  }, share);

export const numberIn = (text) => Number(/-?[\d,.]+/.exec(text)[0].replaceAll(',', ''));

/** The values of the series at the cursor. */
export const valuesOf = async (chart) =>
  (await chart.locator('dd > span').allTextContents()).map(numberIn);

export const chartOf = (page, name) =>
  page.locator('.chart', { has: page.getByRole('slider', { name, exact: true }) });
