import signal

# A background job starts with SIGINT ignored, and nothing could then interrupt a call.
signal.signal(signal.SIGINT, signal.default_int_handler)
