export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Notifications turn `[label](command:...)` into a link, even inside a user's name. */
export function asText(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

/** Pickers turn `$(name)` into an icon. */
export function asLabel(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}
