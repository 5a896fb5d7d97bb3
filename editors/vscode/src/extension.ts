export function activate(): void {
  // Languages and grammars are declared in package.json.
}
