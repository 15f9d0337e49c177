namespace Skerry.Runs;

/// <summary>The prepared table, which a run folder keeps so that it can be reported on, resumed and combined without the input.</summary>
internal static class DataFile
{
    public const string Name = "state/data.bin";

    private const string Tag = "SKERRYDT";

    public static Output Of(Table table) => new(Name, stream => SealedFile.Write(stream, Tag, writer =>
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
        writer.WriteArray(table.Cells);
    }));

    public static Table Read(string folder) => SealedFile.Read(Path.Combine(folder, Name), Tag, reader =>
    {
        var ids = reader.ReadList(reader.ReadString);
        var variables = reader.ReadList(() =>
            new Variable(reader.ReadString(), (VariableType)reader.ReadByte()) { Levels = reader.ReadList(reader.ReadString) });
        var annotations = reader.ReadList(() =>
            new Annotation(reader.ReadString(), reader.ReadList(() => reader.ReadString() is [_, ..] value ? value : null)));
        var notes = reader.ReadList(reader.ReadString);
        var warnings = reader.ReadList(reader.ReadString);
        return new Table(reader.ReadArray<double>(), ids, variables) { Annotations = annotations, Notes = notes, Warnings = warnings };
    });
}
