namespace Skerry.Reading;

/// <summary>The rows, or the columns, of a <see cref="MatrixFile"/>.</summary>
/// <param name="Names">One for each.</param>
/// <param name="Columns">What else the file says of each.</param>
internal sealed record Axis(string[] Names, List<Annotation> Columns)
{
    /// <summary>For a file that gives no names: 1, 2, ... after a prefix.</summary>
    public static Axis Numbered(int count, string prefix) =>
        new([.. Enumerable.Range(1, count).Select(number => prefix + Text.Invariant($"{number}"))], []);
}

/// <summary>What a format that holds a bare matrix with names has been found to hold. <see cref="MatrixTable"/> makes the table.</summary>
/// <param name="Format">Completes "Read as ...".</param>
/// <param name="Store">The cells, already turned so that the samples are right.</param>
/// <param name="SamplesIn">Where the file has the samples.</param>
/// <param name="Samples">Their ids and annotations.</param>
/// <param name="Variables">Their names, and perhaps their symbols.</param>
internal sealed record MatrixFile(string Format, CellStore Store, SamplesIn SamplesIn, Axis Samples, Axis Variables)
{
    /// <summary>Variables that the format's reader has chosen to leave out.</summary>
    public IReadOnlyList<int> UnwantedVariables { get; init; } = [];
}

/// <summary>What every reader of a matrix format is given.</summary>
internal sealed record MatrixRequest(string Path, ReadOptions Options, ReadLog Log, CancellationToken Cancellation)
{
    public int? Threads => Options.Tuning.Threads;
}
