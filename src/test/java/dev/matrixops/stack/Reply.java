package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import okhttp3.Headers;
import okio.ByteString;

/** An HTTP reply, read to its end. */
public record Reply(int status, Headers headers, ByteString bytes) {
  public boolean isOk() {
    return status / 100 == 2;
  }

  public String text() {
    return bytes.utf8();
  }

  public JsonNode json() {
    return Json.parse(text());
  }

  /** The Matrix error code, or the empty string. */
  public String errcode() {
    return json().path("errcode").asText();
  }

  /** The body of a reply that had to be a success. */
  public JsonNode orFail() {
    if (!isOk()) {
      throw new StackFailure("Expected success, but the reply was " + this);
    }
    return json();
  }

  @Override
  public String toString() {
    return status + " " + text();
  }
}
