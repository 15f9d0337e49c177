namespace Skerry.Reading;

/// <summary>What Cell Ranger's folders and HDF5 files share: features in rows, barcodes in columns.</summary>
internal static class TenX
{
    public const string Symbol = "symbol";
    public const string FeatureType = "feature_type";

    private const string Expression = "Gene Expression";

    public static bool CellsAreSamples(MatrixRequest request) => request.Options.SamplesIn != SamplesIn.Rows;

    public static void RequireFiltered(long barcodes)
    {
        if (barcodes > Limits.RowsOrColumns)
        {
            throw SkerryException.Input($"The matrix has {Text.Count(barcodes, "barcode")}, over the limit of "
                + $"{Text.Count(Limits.RowsOrColumns, "sample")}. If it is Cell Ranger's raw matrix, use the filtered one.");
        }
    }

    public static MatrixFile Matrix(string format, CellStore store, Axis barcodes, Axis features, MatrixRequest request) =>
        CellsAreSamples(request)
            ? new MatrixFile(format, store, SamplesIn.Columns, barcodes, features) { UnwantedVariables = NotGenes(features, request.Log) }
            : new MatrixFile(format, store, SamplesIn.Rows, features, barcodes);

    /// <summary>Antibodies, guides and peaks are counted on other scales than genes are.</summary>
    private static List<int> NotGenes(Axis features, ReadLog log)
    {
        var types = features.Columns.Find(column => column.Name == FeatureType)?.Values ?? [];
        var others = types.Where(type => type != Expression).CountBy(type => type ?? "no type").ToList();
        var listed = Text.List(others.ConvertAll(type => Text.Invariant($"{type.Key} ({type.Value:N0})")), 12);
        if (!types.Contains(Expression))
        {
            if (others.Count > 1)
            {
                log.Warn($"No feature is {Expression}, so all were kept, although they are of several types: {listed}.");
            }

            return [];
        }

        if (others.Count > 0)
        {
            log.Note($"Only the features of type {Expression} were taken. Left out: {listed}.");
        }

        return [.. Enumerable.Range(0, types.Count).Where(feature => types[feature] != Expression)];
    }
}
