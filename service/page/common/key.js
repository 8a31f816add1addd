// The API key: kept for the life of the tab, and asked for when the service refuses a call.

const STORED_AS = "linkwright.key";
const dialog = document.getElementById("key-dialog");
const input = document.getElementById("key");
const forget = document.getElementById("forget-key");
let asking = null;

export function currentKey() {
  return sessionStorage.getItem(STORED_AS);
}

/** Resolves to whether there is a new key to try in place of `refused`. Calls that fail together share one dialog. */
export async function replaceKey(refused) {
  if (currentKey() !== refused) return true;
  asking ??= new Promise((resolve) => {
    document.getElementById("key-error").textContent = refused ? "The service does not know that key." : "";
    dialog.returnValue = "";
    dialog.onclose = () => {
      const given = dialog.returnValue === "given";
      if (given) sessionStorage.setItem(STORED_AS, input.value.trim());
      input.value = "";
      forget.hidden = !currentKey();
      asking = null;
      resolve(given);
    };
    dialog.showModal();
  });
  return asking;
}

forget.hidden = !currentKey();
forget.addEventListener("click", () => {
  sessionStorage.removeItem(STORED_AS);
  location.reload();
});
