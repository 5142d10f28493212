"use strict";
for (const slider of document.querySelectorAll(".slider")) {
  const frames = JSON.parse(slider.querySelector("script").textContent);
  const range = slider.querySelector("input");
  const button = slider.querySelector("button");
  let timer = null;

  const show = () => {
    const frame = frames[range.valueAsNumber];
    slider.querySelector("img").src = frame.image;
    slider.querySelector("output").textContent = frame.text;
    range.setAttribute("aria-valuetext", frame.text);
  };
  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const atEnd = () => range.valueAsNumber === frames.length - 1;
  const play = () => {
    if (atEnd()) range.value = 0;
    show();
    button.textContent = "Pause";
    timer = setInterval(() => {
      range.stepUp();
      show();
      if (atEnd()) pause();
    }, Math.min(400, Math.max(40, 10000 / frames.length)));
  };

  range.addEventListener("input", () => {
    pause();
    show();
  });
  button.addEventListener("click", () => (timer === null ? play() : pause()));
  show();
}
