namespace Skerry.Reading;

/// <summary>A column of a long table, or several together, that says which sample or variable each row is about.</summary>
internal sealed class LongKey
{
    private LongKey(List<int> columns, int[] codes, List<int> firstRows)
    {
        Columns = columns;
        Codes = codes;
        FirstRows = firstRows;
    }

    public List<int> Columns { get; }

    /// <summary>Each row's level, numbered in order of appearance.</summary>
    public int[] Codes { get; }

    /// <summary>The row in which each level first appears.</summary>
    public List<int> FirstRows { get; }

    public int Levels => FirstRows.Count;

    /// <summary>Numbers that are ids go by their spelling, which no rounding can make alike.</summary>
    public static LongKey Of(Grid grid, int column, int height) =>
        grid.NumbersInColumn(column) > 0 && grid.SpeltColumns.ContainsKey(column)
            ? Code([column], height, row => grid.Spelling(row, column))
            : Code([column], height, row => BitConverter.DoubleToInt64Bits(grid[row, column]));

    public LongKey With(LongKey other) =>
        Code([.. Columns, .. other.Columns], Codes.Length, row => (Codes[row], other.Codes[row]));

    /// <summary>The first row whose cell in a column differs from that of an earlier row of its level; -1 if there is none.</summary>
    public int FirstConflict(Grid grid, int column)
    {
        for (var row = 0; row < Codes.Length; row++)
        {
            if (BitConverter.DoubleToInt64Bits(grid[row, column]) != BitConverter.DoubleToInt64Bits(grid[FirstRows[Codes[row]], column]))
            {
                return row;
            }
        }

        return -1;
    }

    /// <summary>Whether a column has one value for each level.</summary>
    public bool Determines(Grid grid, int column) => FirstConflict(grid, column) < 0;

    public List<string> Names(Grid grid) =>
        FirstRows.ConvertAll(row => string.Join('_', Columns.Select(column => grid.Spelling(row, column))));

    private static LongKey Code<T>(List<int> columns, int height, Func<int, T> valueAt)
        where T : notnull
    {
        var codes = new int[height];
        var firstRows = new List<int>();
        var levels = new Dictionary<T, int>();
        for (var row = 0; row < height; row++)
        {
            var value = valueAt(row);
            if (!levels.TryGetValue(value, out codes[row]))
            {
                codes[row] = levels[value] = firstRows.Count;
                firstRows.Add(row);
            }
        }

        return new LongKey(columns, codes, firstRows);
    }
}
