namespace Skerry.Reading;

/// <summary>A small table of names beside a matrix: ids in the first column, and anything else in the others.</summary>
internal static class NameFile
{
    /// <param name="path">The file, gzipped or not.</param>
    /// <param name="delimiter">Its separator.</param>
    /// <param name="headings">The headings of a file that has none; columns beyond them are left out. Null if it has a header.</param>
    /// <param name="request">For the log.</param>
    public static Axis Read(string path, char delimiter, string[]? headings, MatrixRequest request) => InputFile.Read(path, stream =>
    {
        var records = InputFile.Records(stream, sheet: null, request.Log, request.Cancellation);
        records.Delimiter = delimiter;
        var hasHeader = headings is null;
        var header = headings ?? (records.NextEvenIfEmpty() ? records.Texts(records.Count) : [""]);
        var names = new List<string>();
        var columns = Array.ConvertAll(header[1..], _ => new List<string?>());
        while (hasHeader ? records.NextEvenIfEmpty() : records.Next())
        {
            if (hasHeader && records.Lines.Current.IsEmpty)
            {
                continue;
            }

            if (hasHeader && records.Count != header.Length)
            {
                throw SkerryException.Input($"{records.Place} has {Text.Count(records.Count, "field")} where the header has "
                    + $"{Text.Count(header.Length, "column")}.");
            }

            Limits.RequireSides(names.Count + 1, header.Length);
            names.Add(records.Text(0));
            for (var k = 0; k < columns.Length; k++)
            {
                // NAN and NA are genes, so in a file without a header only an empty cell is missing.
                var text = records.Text(k + 1);
                columns[k].Add(hasHeader || text.Length == 0 ? CellText.OrNull(text) : text);
            }
        }

        return new Axis([.. names], [.. columns.Select((values, k) => new Annotation(header[k + 1], values))]);
    });
}
