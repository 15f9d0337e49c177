namespace Skerry.Reading;

/// <summary>Settles whether a file writes 1.5 or 1,5, and so what 1,234 means in it.</summary>
internal sealed class NumberStyle(RecordReader records, DecimalMark? given)
{
    private const int EnoughVotes = 50;

    private bool hasWarnedOfGroups;

    /// <summary>The decimal mark, or 0 while only whole numbers have been seen.</summary>
    public char Mark { get; private set; } = (given ?? records.Mark) switch
    {
        DecimalMark.Point => '.',
        DecimalMark.Comma => ',',
        _ => '\0',
    };

    /// <summary>Votes over the first rows. Columns with words in them, which may list numbers as "12,15", have no vote.</summary>
    public void Learn(IReadOnlyList<PreviewRow> rows)
    {
        if (Mark != 0)
        {
            return;
        }

        var points = 0;
        var commas = 0;
        var isMixed = false;
        string? ambiguous = null;
        var width = rows.Count == 0 ? 0 : rows[^1].Cells.Length;
        for (var column = width - 1; column >= 0 && points + commas < EnoughVotes; column--)
        {
            var cells = PreviewRow.IsNumeric(rows, column)
                ? rows.Where(row => row.IsNumber(column)).Select(row => row.Cells[column]).ToList()
                : [];
            foreach (var cell in cells)
            {
                var only = OnlyMark(cell);
                points = points + (only == '.' ? 1 : 0);
                commas = commas + (only == ',' ? 1 : 0);
            }

            if (cells.Find(IsAmbiguous) is { } example)
            {
                ambiguous = ambiguous is null || example.Contains(',') ? example : ambiguous;
                isMixed |= cells.Exists(cell => cell.Length > 1 && cell.AsSpan().IndexOfAny('.', ',') < 0);
            }
        }

        if (points + commas > 0)
        {
            Settle(commas > points ? ',' : '.');
        }
        else if (ambiguous is not null)
        {
            SettleAmbiguous(ambiguous, isMixed);
        }
    }

    /// <summary>For the cells that <see cref="CellText.TryPlain"/> refused.</summary>
    /// <param name="text">The cell.</param>
    /// <param name="isAmongNumbers">Whether its column has held numbers so far, and so may speak for the file.</param>
    /// <param name="value">The number.</param>
    public bool TryRead(string text, bool isAmongNumbers, out double value)
    {
        if (Mark == 0 && isAmongNumbers && OnlyMark(text) is var only and not '\0')
        {
            Settle(only);
        }
        else if (Mark == 0 && isAmongNumbers && IsAmbiguous(text))
        {
            SettleAmbiguous(text, isMixed: true);
        }

        if ((Mark == 0 && text.AsSpan().ContainsAny('.', ',')) || !CellText.TryNumber(text, Mark, out value))
        {
            value = 0;
            return false;
        }

        if (isAmongNumbers && !hasWarnedOfGroups && given is null && !text.Contains(Mark) && IsAmbiguous(text))
        {
            hasWarnedOfGroups = true;
            records.Log.Warn(
                Text.Invariant($"{records.Place}: '{text}' was read as {value}, and others like it too. If that is wrong, use --decimal."));
        }

        return true;
    }

    /// <summary>The one decimal mark under which the text is a number; 0 if both or neither will do.</summary>
    private static char OnlyMark(string text) => (CellText.TryNumber(text, '.', out _), CellText.TryNumber(text, ',', out _)) switch
    {
        (true, false) => '.',
        (false, true) => ',',
        _ => '\0',
    };

    private static bool IsAmbiguous(string text) =>
        CellText.TryNumber(text, '.', out var withPoint) && CellText.TryNumber(text, ',', out var withComma) && withPoint != withComma;

    /// <summary>
    /// Every mark seen has three digits after it. Among unmarked numbers such as 987 it may well separate thousands;
    /// without them a wrong guess only rescales whole columns.
    /// </summary>
    private void SettleAmbiguous(string example, bool isMixed)
    {
        var seen = example.Contains(',') ? ',' : '.';
        var usual = records.Delimiter == ';' ? ',' : '.';
        if (seen != usual && isMixed && records.Delimiter != ',')
        {
            throw SkerryException.Input(
                $"In '{example}' the '{seen}' may mark decimals or thousands, and no other number tells. "
                    + "Use --decimal point or --decimal comma.");
        }

        Settle(isMixed ? usual : seen);
        if (Mark == seen && ((seen == ',' && usual == '.') || (isMixed && records.Delimiter != ',')))
        {
            records.Log.Warn($"In '{example}' and the like, '{seen}' was read as the decimal mark. If it marks thousands, use --decimal.");
        }
    }

    private void Settle(char mark)
    {
        Mark = mark;
        if (mark == ',')
        {
            records.Log.Note("Numbers have decimal commas.");
        }
    }
}
