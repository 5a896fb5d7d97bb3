import { button, type Child, element } from "./dom";

interface Question {
  title: string;
  content: Child[];
  /** The label of the button that agrees. Without one, the dialog can only be closed. */
  action?: string;
  /** The action cannot be undone, so Enter does not take it. */
  isGrave?: boolean;
}

/** Whether the user agreed. The browser keeps the focus inside, and gives it back. */
export function ask({ title, content, action, isGrave = false }: Question): Promise<boolean> {
  const cancel = button(action === undefined ? "Close" : "Cancel", { type: "button" }, () => {
    dialog.close();
  });
  const agree = action !== undefined && element("button", { class: isGrave ? "grave" : "primary", value: "yes" }, action);
  const heading = element("h2", { id: "dialog-title" }, title);
  const form = element("form", { method: "dialog" }, heading, ...content, element("div", { class: "actions" }, cancel, agree));
  const dialog = element("dialog", { "aria-labelledby": "dialog-title" }, form);
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector<HTMLInputElement | HTMLTextAreaElement>("input[type=text], textarea")?.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
