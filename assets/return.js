// Through the prototype, since a field may be named "submit".
HTMLFormElement.prototype.submit.call(document.forms[0]);
