namespace Skerry.Reading;

/// <summary>Cell Ranger's .h5: a compressed column for each barcode, under "matrix" or, in version 2, the genome's name.</summary>
internal static class TenXFile
{
    public static string? FindMatrix(Hdf5File file)
    {
        var groups = file.Children("").FindAll(name => file.IsGroup(name) && file.Has($"{name}/barcodes") && file.Has($"{name}/indptr"));
        if (file.Request.Options.Layer is { } asked && groups.Count > 0)
        {
            return groups.Contains(asked)
                ? asked
                : throw SkerryException.Input($"--layer: there is no {ReadLog.Quote(asked)}. This 10x file holds: {Text.List(groups)}.");
        }

        return groups.Count <= 1
            ? groups.FirstOrDefault()
            : throw SkerryException.Input($"This 10x file has a matrix for each of {Text.List(groups)}. Choose one with --layer.");
    }

    public static MatrixFile Read(Hdf5File file, string group)
    {
        if (file.Numbers($"{group}/shape").ReadAll<long>(1).Values is not [var featureCount, var barcodeCount])
        {
            throw Hdf5File.Damaged($"{group}/shape", "does not have two sides");
        }

        TenX.RequireFiltered(barcodeCount);
        var store = new MatrixCells(barcodeCount, featureCount, TenX.CellsAreSamples(file.Request), file.Request)
            .Sparse(file.Numbers($"{group}/indptr"), file.Numbers($"{group}/indices"), file.Numbers($"{group}/data"));
        Annotation Column(string name, string path) => new(name, file.Texts($"{group}/{path}"));
        var features = file.Has($"{group}/genes")
            ? new Axis(file.Names($"{group}/genes"), [Column(TenX.Symbol, "gene_names")])
            : new Axis(
                file.Names($"{group}/features/id"),
                [Column(TenX.Symbol, "features/name"), Column(TenX.FeatureType, "features/feature_type")]);
        return TenX.Matrix("10x HDF5", store, new Axis(file.Names($"{group}/barcodes"), []), features, file.Request);
    }
}
