using System.Globalization;

namespace Skerry.Runs;

/// <summary>
/// A column of a file of draws. Stan's readers take an array's size from its last name and fill it by position, so every array must
/// be whole, and in Stan's order: the first index runs fastest.
/// </summary>
/// <param name="Name">Such as mu.2.3.</param>
/// <param name="Source">The position of its quantity, or <see cref="Filler"/>.</param>
/// <param name="IsScalar">Whether Stan's readers are to take it for a number of its own, and not for part of an array.</param>
internal sealed record StanColumn(string Name, int Source, bool IsScalar = false)
{
    /// <summary>An element that the model does not have, such as the mean of a column of words. It is written as 0.</summary>
    public const int Filler = -1;

    /// <summary>An array that would need more fillers than this is written as separate numbers.</summary>
    private const int MostFillers = 10_000;

    public string StanName => IsScalar ? Name.Replace('.', '_') : Name;

    /// <summary>The columns for quantities with these names. The arrays keep the order in which they first appear.</summary>
    public static List<StanColumn> Arrange(IEnumerable<string> names) =>
    [
        .. names.Select((name, source) => new StanColumn(name, source))
            .GroupBy(column => column.Name.Split('.')[0])
            .SelectMany(array => Complete(array.Key, [.. array])),
    ];

    private static List<StanColumn> Complete(string stem, List<StanColumn> given)
    {
        var indexes = given.ConvertAll(
            column => Array.ConvertAll(column.Name.Split('.')[1..], index => int.Parse(index, CultureInfo.InvariantCulture)));
        int[] sizes = [.. Enumerable.Range(0, indexes[0].Length).Select(axis => indexes.Max(index => index[axis]))];
        var count = sizes.Aggregate(1L, (product, size) => product * size);

        // A covariance is sampled as its lower triangle.
        var isSymmetric = stem.EndsWith("sigma", StringComparison.Ordinal) && sizes is [.., var rows, var columns] && rows == columns
            && indexes.TrueForAll(index => index[^2] >= index[^1]);
        if (!isSymmetric && count - given.Count > MostFillers)
        {
            return given.ConvertAll(column => column with { IsScalar = true });
        }

        var sources = new int[count];
        Array.Fill(sources, Filler);
        foreach (var (index, column) in indexes.Zip(given))
        {
            sources[Position(index, sizes)] = column.Source;
            if (isSymmetric)
            {
                sources[Position([.. index[..^2], index[^1], index[^2]], sizes)] = column.Source;
            }
        }

        return [.. sources.Select((source, position) => new StanColumn(stem + Suffix(position, sizes), source))];
    }

    private static int Position(int[] index, int[] sizes)
    {
        var position = 0;
        for (var axis = sizes.Length - 1; axis >= 0; axis--)
        {
            position = (position * sizes[axis]) + index[axis] - 1;
        }

        return position;
    }

    private static string Suffix(int position, int[] sizes)
    {
        var suffix = "";
        foreach (var size in sizes)
        {
            suffix += "." + ((position % size) + 1).ToString(CultureInfo.InvariantCulture);
            position /= size;
        }

        return suffix;
    }
}
