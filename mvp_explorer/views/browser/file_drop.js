// Takes a file that is dropped anywhere on the page, and gives it to the page's own uploader.

const UPLOADER = ".st-key-uploader input[type=file]";
const ANY_UPLOADER = "[data-testid=stFileUploaderDropzone]";

export function acceptDroppedFiles() {
  /** @param {DragEvent} event */
  function uploaderFor({ dataTransfer, target }) {
    const isTaken = target instanceof Element && target.closest(ANY_UPLOADER);
    const uploader = document.querySelector(UPLOADER);
    const isOurs = dataTransfer?.types.includes("Files") && !isTaken;
    return isOurs && uploader instanceof HTMLInputElement ? uploader : null;
  }

  /** @param {boolean} shown */
  function invite(shown) {
    document.body.toggleAttribute("data-file-over", shown);
  }

  addEventListener("dragover", (event) => {
    const isWelcome = Boolean(uploaderFor(event));
    if (isWelcome) event.preventDefault();
    invite(isWelcome);
  });
  addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || invite(false));
  addEventListener("drop", (event) => {
    invite(false);
    const uploader = uploaderFor(event);
    if (!uploader || !event.dataTransfer) return;
    event.preventDefault();
    uploader.files = event.dataTransfer.files;
    uploader.dispatchEvent(new Event("change", { bubbles: true }));
  });
}
