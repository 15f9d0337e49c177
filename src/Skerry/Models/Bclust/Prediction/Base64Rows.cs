using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Skerry.Models.Bclust;

/// <summary>
/// Stores a matrix as a list of rows, each the base64 of its little-endian doubles. Decimals would take longer than the fit.
/// </summary>
internal sealed class Base64Rows : JsonConverter<double[][]>
{
    public override double[][] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var rows = new List<double[]>();
        while (reader.Read() && reader.TokenType == JsonTokenType.String && reader.TryGetBytesFromBase64(out var bytes))
        {
            rows.Add(MemoryMarshal.Cast<byte, double>(bytes).ToArray());
        }

        return reader.TokenType == JsonTokenType.EndArray ? [.. rows] : throw new JsonException("A row of numbers is not base64.");
    }

    public override void Write(Utf8JsonWriter writer, double[][] value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var row in value)
        {
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(row.AsSpan()));
            writer.Flush();
        }

        writer.WriteEndArray();
    }
}
