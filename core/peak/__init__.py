"""The queue that is left after each green, followed through a day. It needs no vehicles."""
