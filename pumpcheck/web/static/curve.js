// Pasting or dropping the maker's curve.
export function mountCurve(element, { file, setSection }) {}
