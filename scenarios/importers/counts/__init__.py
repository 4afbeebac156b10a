"""Reads a day's demand from planners' own count sheets, whatever their layout.

`reading` leads a file through these steps:

1. `sheets` turns it into grids of text. `cells` and `dates` say what one cell's text can be,
   `bare_times` helps with times like 615, and `vocabulary` holds the words that headings use.
2. Where times run down, `time_columns` finds them, `table` joins the rows under their `headings`,
   and `times_down` collects the counts. Where they run across, `times_across` does all that.
3. `columns` finds the dates beside the counts, and `column_roles` the names of the series.
4. `intervals` works out how long each count lasted, and `values` what its number means.
5. `series_builder` takes the days of `day_choice`, averages them with `means`, and has the result
   examined by `checks`. What comes out are the public classes of `series`.

Most steps take a list of `remarks`, and add to it whatever they assume or leave out.
"""
