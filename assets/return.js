// Through the prototype, since a key map may name a field "submit".
HTMLFormElement.prototype.submit.call(document.forms[0]);
