// The slider and the play button under the schematic.
const slider = byId("replay-time");
const playButton = byId("replay-play");
const showMoment = drawSchematic();
let playing = null;

function replay(time) {
  slider.value = time;
  const shown = Number(slider.value);
  byId("replay-clock").textContent = clock(shown);
  slider.setAttribute("aria-valuetext", clock(shown));
  showMoment(shown);
}

function pause() {
  clearInterval(playing);
  playing = null;
  playButton.textContent = "Play";
}

function play() {
  if (slider.value === slider.max) replay(slider.min);
  playButton.textContent = "Pause";
  playing = setInterval(() => {
    replay(Number(slider.value) + Number(byId("replay-speed").value));
    if (slider.value === slider.max) pause();
  }, 100);
}

slider.addEventListener("input", () => replay(slider.value));
playButton.addEventListener("click", () => (playing ? pause() : play()));
replay(slider.value);
