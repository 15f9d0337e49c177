namespace Skerry.Reading;

/// <summary>AnnData's .h5ad: a matrix X with a row for each observation, more matrices as layers, and the frames obs and var.</summary>
internal sealed class AnnDataFile(Hdf5File file)
{
    private const string Raw = "raw";

    private readonly MatrixRequest request = file.Request;

    public static bool IsOne(Hdf5File file) => file.Has("obs") && file.Has("var");

    public MatrixFile Read()
    {
        var (matrix, variables) = Choose();
        var samplesIn = request.Options.SamplesIn ?? SamplesIn.Rows;

        // The matrix goes first: it is read more quickly while there are no names for the runtime to keep track of.
        var store = ReadMatrix(matrix, rowsAreSamples: samplesIn == SamplesIn.Rows);
        var frames = new AnnDataFrames(file);
        return samplesIn == SamplesIn.Rows
            ? new MatrixFile("h5ad", store, samplesIn, frames.Read("obs", _ => true), frames.Read(variables, MatrixTable.IsSymbolHeading))
            : new MatrixFile("h5ad", store, samplesIn, frames.Read(variables, _ => true), frames.Read("obs", MatrixTable.IsSymbolHeading));
    }

    /// <summary>The paths of the matrix that is asked for and of its variables. Raw has variables of its own.</summary>
    private (string Matrix, string Variables) Choose()
    {
        var choices = new OrderedDictionary<string, (string, string)>();
        if (file.Has("X"))
        {
            choices["X"] = ("X", "var");
        }

        foreach (var layer in file.Has("layers") ? file.Children("layers") : [])
        {
            choices.TryAdd(layer, ($"layers/{layer}", "var"));
        }

        // Before version 0.7 the parts of raw stood at the top.
        var raw = file.IsGroup(Raw) ? "raw/" : "raw.";
        if (file.Has($"{raw}X"))
        {
            choices.TryAdd(choices.ContainsKey(Raw) ? "raw.X" : Raw, ($"{raw}X", $"{raw}var"));
        }

        var name = request.Options.Layer ?? "X";
        var others = Text.List([.. choices.Keys.Where(choice => choice != name)], 20);
        if (!choices.TryGetValue(name, out var chosen))
        {
            throw SkerryException.Input($"This h5ad file has no matrix {ReadLog.Quote(name)}."
                + (choices.Count > 0 ? $" --layer can choose among: {others}." : ""));
        }

        if (choices.Count > 1 || name != "X")
        {
            request.Log.Note($"The matrix is {name}." + (choices.Count > 1 ? $" --layer chooses another: {others}." : ""));
        }

        return chosen;
    }

    private CellStore ReadMatrix(string path, bool rowsAreSamples)
    {
        if (!file.IsGroup(path))
        {
            var values = file.Numbers(path, rank: 2);
            return new MatrixCells(values.Shape[0], values.Shape[1], rowsAreSamples, request).Dense(values);
        }

        var encoding = file.TextAttribute(path, "encoding-type") ?? file.TextAttribute(path, "h5sparse_format");
        var shape = file.WholeAttribute(path, "shape") ?? file.WholeAttribute(path, "h5sparse_shape");
        var cells = (encoding, shape) switch
        {
            (["csr_matrix" or "csr"], [var rows, var columns]) => new MatrixCells(rows, columns, rowsAreSamples, request),
            (["csc_matrix" or "csc"], [var rows, var columns]) => new MatrixCells(columns, rows, !rowsAreSamples, request),
            _ => throw Hdf5File.Damaged(path, "is neither a dense matrix nor CSR nor CSC"),
        };
        return cells.Sparse(file.Numbers($"{path}/indptr"), file.Numbers($"{path}/indices"), file.Numbers($"{path}/data"));
    }
}
