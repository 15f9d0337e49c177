namespace Skerry.Reading;

/// <summary>
/// The profiles of a grid's columns, or of its rows, each made when it is first asked for. All are taken at the same few crossings, so
/// that they can be compared cell by cell and cost the same however large the table is.
/// </summary>
internal sealed class Profiles(Grid grid, bool ofColumns, List<int> crossings)
{
    private const int MostCells = 200;
    private const int MostLines = 24;

    private readonly List<int> probed = Spaced(crossings, MostCells);
    private readonly Dictionary<int, Profile> made = [];

    /// <summary>How many cells a whole line has.</summary>
    public int Length => crossings.Count;

    public Profile this[int line] => made.TryGetValue(line, out var profile)
        ? profile
        : made[line] = new Profile([.. probed.ConvertAll(crossing => ofColumns ? grid[crossing, line] : grid[line, crossing])]);

    public static Profiles OfColumns(Grid grid) => new(grid, ofColumns: true, [.. Enumerable.Range(0, grid.Height)]);

    /// <summary>At most so many of the positions, evenly spaced.</summary>
    public static List<int> Spaced(List<int> positions, int most) => positions.Count <= most
        ? positions
        : [.. Enumerable.Range(0, most).Select(i => positions[(int)((((2L * i) + 1) * positions.Count) / (2 * most))])];

    /// <summary>The profiles of a few evenly spaced lines.</summary>
    public List<Profile> Some(List<int> lines, int most = MostLines) => Spaced(lines, most).ConvertAll(line => this[line]);
}
