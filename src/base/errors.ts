export interface ErrorDetail {
  error_code: string;
  message: string;
}

/** The cloud's error body: one error, or a list of validation errors. */
export type ErrorBody = ErrorDetail | { errors: ErrorDetail[] };

/** A request that the cloud refuses at once, with the HTTP status and body that it answers. */
export class RequestError extends Error {
  override name = "RequestError";

  constructor(
    readonly status: number,
    readonly body: ErrorBody,
  ) {
    super("errors" in body ? body.errors.map((error) => error.message).join("; ") : body.message);
  }
}

export type JobErrorCode =
  | "download_error"
  | "upload_error"
  | "url_not_allowed"
  | "invalid_file_type"
  | "unsupported_mimetype"
  | "unsupported_file_type"
  | "forbidden_action"
  | "invalid_parameters"
  | "layer_type_invalid"
  | "layer_operation_failed"
  | "missing_fonts"
  | "limit_exceeded"
  | "failed_on_warning"
  | "FILE_CORRUPTED"
  | "FILE_FORMAT_UNSUPPORTED"
  | "JOB_TIMEOUT"
  | "unknown_error";

/** A job that was accepted and then failed. */
export class JobError extends Error {
  override name = "JobError";

  constructor(
    readonly errorCode: JobErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A failure whose words in the cloud are known. Strict mode gives those, with no place in front of them. */
export class WordedError extends JobError {
  constructor(
    errorCode: JobErrorCode,
    message: string,
    readonly cloudMessage: string = message,
  ) {
    super(errorCode, message);
  }
}

export function validationError(message: string): RequestError {
  return new RequestError(422, { error_code: "validation_error", message });
}

export function corruptFile(message: string): JobError {
  return new JobError("FILE_CORRUPTED", message);
}

export function invalidParameters(message: string): JobError {
  return new JobError("invalid_parameters", message);
}

export function messageOf(error: unknown): string {
  // Under Jest, Node's own errors are no instances of the global Error.
  return String((error as Error | undefined)?.message ?? error);
}

/** `error`, with the place where it happened in front of its message if it is a JobError. */
export function locate(error: unknown, where: string): unknown {
  if (error instanceof WordedError)
    return new WordedError(error.errorCode, `${where}: ${error.message}`, error.cloudMessage);
  return error instanceof JobError
    ? new JobError(error.errorCode, `${where}: ${error.message}`, { cause: error.cause })
    : error;
}

/** What `read` gives, or undefined if it fails as a job does, such as on a damaged part of a file. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof JobError) return undefined;
    throw error;
  }
}
