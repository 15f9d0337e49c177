namespace Skerry.Reading;

/// <summary>What a row or column of a <see cref="Grid"/> is for.</summary>
internal enum Role : byte
{
    Data,

    /// <summary>Describes the lines that cross it. It becomes an annotation if those are the samples.</summary>
    Label,

    /// <summary>Ids, bookkeeping, and whatever is ignored.</summary>
    Skipped,
}

/// <summary>A grid with what its format says of it. <see cref="TableBuilder"/> decides the rest.</summary>
internal sealed class Layout(string format, Grid grid)
{
    public const int NoIdColumn = -1;

    public string Format { get; } = format;

    public Grid Grid { get; } = grid;

    public Role[] Columns { get; } = new Role[grid.Width];

    public Role[] Rows { get; } = new Role[grid.Height];

    /// <summary>Null where the format allows either.</summary>
    public SamplesIn? SamplesIn { get; init; }

    /// <summary>Null where it has to be found.</summary>
    public int? IdColumn { get; init; }

    public bool HasHeader { get; init; } = true;

    /// <summary>Whether the format names every row and column that is not data, so that none has to be guessed at.</summary>
    public bool IsExact { get; init; }

    /// <summary>Whether the grid was put together from a long table or from several files, with one measure already chosen.</summary>
    public bool IsAssembled { get; init; }

    /// <summary>Whether every column that is left as data is known to be a sample, whatever its name.</summary>
    public bool ColumnsAreSettled { get; set; }

    /// <summary>Whether a .cls file of the same stem belongs to it.</summary>
    public bool TakesClassFile { get; init; }

    /// <summary>Labels from outside the grid, each with a value for every column of it.</summary>
    public List<Annotation> ColumnLabels { get; init; } = [];

    /// <summary>Columns that the file declares to hold categories.</summary>
    public HashSet<int> Nominal { get; init; } = [];

    /// <summary>A gene-by-sample matrix whose first columns describe the genes.</summary>
    public static Layout GenesBySamples(string format, Grid grid, int leadingColumns, int idColumn = 0, bool takesClassFile = false)
    {
        var layout = new Layout(format, grid)
        {
            SamplesIn = Skerry.SamplesIn.Columns,
            IdColumn = idColumn,
            IsExact = true,
            TakesClassFile = takesClassFile,
        };
        layout.Columns.AsSpan(0, Math.Min(leadingColumns, grid.Width)).Fill(Role.Label);
        return layout;
    }

    /// <summary>The positions that have a role.</summary>
    public static List<int> Where(Role[] roles, Role role)
    {
        var found = new List<int>();
        for (var i = 0; i < roles.Length; i++)
        {
            if (roles[i] == role)
            {
                found.Add(i);
            }
        }

        return found;
    }

    /// <summary>The name by which options and messages know a column: its heading, or V and its position.</summary>
    public string ColumnName(int column) => Grid.Header[column].Length > 0 ? Grid.Header[column] : Text.Invariant($"V{column + 1}");
}
