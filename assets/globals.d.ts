interface Window {
  /** Defined by the launcher of a provider that has its own script. */
  launchCheckout(session: string, mode: string): Promise<void>;
}
