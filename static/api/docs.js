const operations = document.getElementById("api-docs");

// Swagger UI puts a link inside each operation's button, which screen readers cannot make sense of.
const withoutNestedLinks = ({ React }) => ({
  components: { DeepLink: ({ text }) => React.createElement("span", null, text) },
});

SwaggerUIBundle({
  domNode: operations,
  url: operations.dataset.schema,
  plugins: [withoutNestedLinks],
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  validatorUrl: null,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = operations.dataset.csrfToken;
    return request;
  },
});
