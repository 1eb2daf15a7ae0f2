window.launchCheckout = async (paymentSessionId, mode) => {
  /** @type {(options: object) => { checkout(options: object): Promise<{ error?: object } | undefined> }} */
  const Cashfree = Reflect.get(window, "Cashfree");
  const result = await Cashfree({ mode }).checkout({ paymentSessionId, redirectTarget: "_self" });
  if (result?.error) throw result.error;
};
