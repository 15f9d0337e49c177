namespace Skerry.Runs;

/// <summary>All of a stored table but its cells: the part that the binary files of tables begin with.</summary>
internal sealed record TableFrame(string[] Ids, Variable[] Variables, Annotation[] Annotations, string[] Notes, string[] Warnings)
{
    public static void Write(BinaryWriter writer, Table table)
    {
        writer.WriteList(table.SampleIds, writer.Write);
        writer.WriteList(table.Variables, variable =>
        {
            writer.Write(variable.Name);
            writer.Write((byte)variable.Type);
            writer.WriteList(variable.Levels, writer.Write);
        });
        writer.WriteList(table.Annotations, annotation =>
        {
            writer.Write(annotation.Name);
            writer.WriteList(annotation.Values, value => writer.Write(value ?? ""));
        });
        writer.WriteList(table.Notes, writer.Write);
        writer.WriteList(table.Warnings, writer.Write);
    }

    public static TableFrame Read(BinaryReader reader) => new(
        reader.ReadList(reader.ReadString),
        reader.ReadList(
            () => new Variable(reader.ReadString(), (VariableType)reader.ReadByte()) { Levels = reader.ReadList(reader.ReadString) }),
        reader.ReadList(() => new Annotation(reader.ReadString(), reader.ReadList(() => ReadOptional(reader)))),
        reader.ReadList(reader.ReadString),
        reader.ReadList(reader.ReadString));

    /// <summary>The gene symbols end a file, and only if there are any.</summary>
    public static void WriteSymbols(BinaryWriter writer, Table table)
    {
        if (table.Variables.Any(variable => variable.Symbol is not null))
        {
            writer.WriteList(table.Variables, variable => writer.Write(variable.Symbol ?? ""));
        }
    }

    /// <summary>The table, once its cells have been read. What is left before the checksum is its symbols.</summary>
    public Table Around(CellStore cells, BinaryReader reader)
    {
        var symbols = reader.BaseStream.Position + sizeof(uint) < reader.BaseStream.Length
            ? reader.ReadList(() => ReadOptional(reader)) : null;
        var variables = symbols is null ? Variables : [.. Variables.Zip(symbols, (variable, symbol) => variable with { Symbol = symbol })];
        return new Table(cells, Ids, variables) { Annotations = Annotations, Notes = Notes, Warnings = Warnings };
    }

    private static string? ReadOptional(BinaryReader reader) => reader.ReadString() is [_, ..] value ? value : null;
}
