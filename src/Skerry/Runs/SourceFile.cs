using System.Text.Json;
using Skerry.Preparing;

namespace Skerry.Runs;

/// <summary>
/// The table as it was read, from which a stopped run makes its job again. A large table that came from a file is not copied: the folder
/// keeps its names and how it was read, and run.json has the file's path and hash.
/// </summary>
internal static class SourceFile
{
    public const string Name = "state/source.bin";

    private const string Tag = "SKERRYSR";
    private const long MostBytesCopied = 64 << 20;

    private enum Form : byte
    {
        Doubles,
        SinglesBySample,
        SinglesByVariable,
        Sparse,

        /// <summary>Doubles that single precision holds exactly, such as counts.</summary>
        ExactSingles,

        InInput,
    }

    public static Output Of(Table table, Provenance source, long mostBytesCopied = MostBytesCopied) =>
        new(Name, stream => SealedFile.Write(stream, Tag, writer =>
        {
            TableFrame.Write(writer, table);
            var isLarge = table.Store is not DoubleCells && StoredLines.BytesOf(table.Store) > mostBytesCopied;
            WriteCells(writer, table.Store, isLarge && source.Input is not null ? source.Reading : null);
            TableFrame.WriteSymbols(writer, table);
        }));

    public static Table Read(string folder, Provenance source, CancellationToken cancellation) =>
        SealedFile.Read(Path.Combine(folder, Name), Tag, reader =>
        {
            var frame = TableFrame.Read(reader);
            var samples = frame.Ids.Length;
            var variables = frame.Variables.Length;
            CellStore cells = (Form)reader.ReadByte() switch
            {
                Form.Doubles => new DoubleCells(reader.ReadArray<double>(), samples, variables),
                Form.ExactSingles => new DoubleCells(Array.ConvertAll(reader.ReadArray<float>(), cell => (double)cell), samples, variables),
                Form.SinglesBySample => new SingleCells(reader.ReadArray<float>(), samples, variables, byVariable: false),
                Form.SinglesByVariable => new SingleCells(reader.ReadArray<float>(), samples, variables, byVariable: true),
                Form.Sparse =>
                    new SparseCells(reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadArray<float>(), samples, variables),
                _ => ReadAgain(source, JsonSerializer.Deserialize<ReadOptions>(reader.ReadString(), Json.Options)!, frame, cancellation),
            };
            return frame.Around(cells, reader);
        });

    public static bool LeavesCellsInInput(string folder) => SealedFile.Read(Path.Combine(folder, Name), Tag, reader =>
    {
        TableFrame.Read(reader);
        return (Form)reader.ReadByte() == Form.InInput;
    });

    /// <summary>Writes the cells or, if it is given, the way to read them again.</summary>
    private static void WriteCells(BinaryWriter writer, CellStore cells, ReadOptions? reading)
    {
        if (reading is not null)
        {
            writer.Write((byte)Form.InInput);
            writer.Write(Json.From(reading).ToJsonString());
        }
        else if (cells is SparseCells sparse)
        {
            writer.Write((byte)Form.Sparse);
            writer.WriteArray(sparse.RowStarts);
            writer.WriteArray(sparse.Columns, sparse.Entries);
            writer.WriteArray(sparse.Values, sparse.Entries);
        }
        else if (cells is SingleCells singles)
        {
            writer.Write((byte)(singles.ByVariable ? Form.SinglesByVariable : Form.SinglesBySample));
            writer.WriteArray(singles.Values, (int)singles.Count);
        }
        else if (Array.TrueForAll(cells.Dense(), cell => cell.Equals((double)(float)cell)))
        {
            writer.Write((byte)Form.ExactSingles);
            writer.WriteArray(Array.ConvertAll(cells.Dense(), cell => (float)cell));
        }
        else
        {
            writer.Write((byte)Form.Doubles);
            writer.WriteArray(cells.Dense());
        }
    }

    private static CellStore ReadAgain(Provenance source, ReadOptions options, TableFrame frame, CancellationToken cancellation)
    {
        if (!Path.Exists(source.Input))
        {
            throw SkerryException.Input($"This run was too large to keep a copy of its data, and its input {source.Input} is not there. "
                + "Put it back to go on.");
        }

        var table = TableReader.Read(source.Input, options, cancellation);
        return table.SampleIds.SequenceEqual(frame.Ids)
            && table.Variables.Select(v => v.Name).SequenceEqual(frame.Variables.Select(v => v.Name))
            ? table.Store
            : throw SkerryException.Input(
            $"The input {source.Input} no longer reads as it did when this run began. Start a new run on it.");
    }
}
