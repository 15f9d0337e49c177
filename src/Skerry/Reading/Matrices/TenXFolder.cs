namespace Skerry.Reading;

/// <summary>
/// Cell Ranger's three files: matrix.mtx, barcodes.tsv, and features.tsv (version 3) or genes.tsv (version 2). Each may be gzipped,
/// and all may share a prefix, as GEO gives them. The path is their folder, or the matrix itself.
/// </summary>
internal static class TenXFolder
{
    public static bool IsMatrix(string path) =>
        path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".mtx.gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>A matrix that has been unpacked beside its gzipped self counts once.</summary>
    public static List<string> Matrices(string folder) =>
        [.. Directory.GetFiles(folder).Where(file => IsMatrix(file) && !File.Exists(file + ".gz")).Order(StringComparer.Ordinal)];

    /// <summary>The matrix, the barcodes and the features.</summary>
    public static string[] Files(string path)
    {
        var matrices = Directory.Exists(path) ? Matrices(path) : [path];
        if (matrices is not [var matrix])
        {
            throw SkerryException.Input(
                $"The folder holds several matrices. Give the path of one: {Text.List([.. matrices.Select(Path.GetFileName)!])}.");
        }

        var name = Path.GetFileName(matrix);
        var stem = name[..name.LastIndexOf(".mtx", StringComparison.OrdinalIgnoreCase)];
        var prefix = stem.EndsWith("matrix", StringComparison.OrdinalIgnoreCase) ? stem[..^"matrix".Length] : "";
        string Beside(params string[] kinds) =>
            kinds.SelectMany(kind => new[] { $"{prefix}{kind}.tsv.gz", $"{prefix}{kind}.tsv" })
                .Select(file => Path.Combine(Path.GetDirectoryName(matrix) ?? "", file))
                .FirstOrDefault(File.Exists)
            ?? throw SkerryException.Input($"A Matrix Market file holds no names, and there is no {prefix}{kinds[0]}.tsv beside {name}.");
        return [matrix, Beside("barcodes"), Beside("features", "genes")];
    }

    public static MatrixFile Read(MatrixRequest request)
    {
        var files = Files(request.Path);
        var barcodes = NameFile.Read(files[1], '\t', ["barcode"], request);
        var features = NameFile.Read(files[2], '\t', ["id", TenX.Symbol, TenX.FeatureType], request);
        features.Columns.RemoveAll(column => column.Values.All(value => value is null));
        using var stream = InputFile.Open(files[0]);
        var market = new MatrixMarket(stream, request);
        var featuresInRows = market.Rows == features.Names.Length && market.Columns == barcodes.Names.Length;
        if (!featuresInRows && (market.Rows != barcodes.Names.Length || market.Columns != features.Names.Length))
        {
            throw SkerryException.Input("The files do not belong together: "
                + Text.Invariant($"the matrix is {market.Rows:N0} x {market.Columns:N0}, ")
                + $"and there are {Text.Count(features.Names.Length, "feature")} and {Text.Count(barcodes.Names.Length, "barcode")}.");
        }

        var store = market.Read(samplesInRows: featuresInRows != TenX.CellsAreSamples(request));
        var file = TenX.Matrix("10x Matrix Market", store, barcodes, features, request);
        return featuresInRows ? file : file with { SamplesIn = TenX.CellsAreSamples(request) ? SamplesIn.Rows : SamplesIn.Columns };
    }
}
