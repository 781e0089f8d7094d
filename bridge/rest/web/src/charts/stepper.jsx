/** A button that keeps the focus when it has nowhere left to go.
 * @param {{go: (() => void) | false, label?: string, children: string}} props */
export const Stepper = ({ go, label, children }) => (
  <button aria-label={label} aria-disabled={!go} onClick={go || undefined}>
    {children}
  </button>
);
