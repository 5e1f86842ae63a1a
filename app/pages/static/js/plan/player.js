// The slider and the play button, which move the vehicles through the day.

import { byId } from "../shared/dom.js";

export function startPlayer(model, state) {
  const [slider, button] = [byId("time"), byId("play")];
  const [first, last] = model.span;
  let request = null;

  function show() {
    const done = model.demands.reduce((sum, { servedAt }) => sum + (servedAt <= state.time), 0);
    slider.value = state.time;
    slider.setAttribute("aria-valuetext", model.clock(state.time));
    byId("clock").textContent = model.clock(state.time);
    byId("delivered").textContent = `${done.toLocaleString("en")} served`;
  }

  function advance(before) {
    request = requestAnimationFrame((now) => {
      const passed = (Math.max(0, now - before) / 1000) * Number(byId("speed").value);
      state.setTime(Math.min(last, state.time + passed));
      if (state.time < last) advance(now);
      else setPlaying(false);
    });
  }

  function setPlaying(playing) {
    cancelAnimationFrame(request);
    button.classList.toggle("playing", playing);
    button.setAttribute("aria-label", playing ? "Pause" : "Play");
    if (playing && state.time >= last) state.setTime(first);
    if (playing) advance(performance.now());
  }

  Object.assign(slider, { min: first, max: last });
  slider.addEventListener("input", () => state.setTime(slider.valueAsNumber));
  button.addEventListener("click", () => setPlaying(!button.classList.contains("playing")));
  byId("panel").addEventListener("click", ({ target }) => {
    if (target.dataset.time) state.setTime(Number(target.dataset.time));
  });
  state.addEventListener("time", show);
  show();
}
