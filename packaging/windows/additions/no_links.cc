// Stands in for libkml's binding of uriparser, which only resolves links from one KML file to another. Alcance follows
// none, and GDAL finds a KMZ's own files without it. So no URI parses, and nothing asks about the parts of one.
#include "kml/base/uri_parser.h"

namespace kmlbase {

class UriParserPrivate {};

UriParser* UriParser::CreateFromParse(const char*) { return nullptr; }
UriParser* UriParser::CreateResolvedUri(const char*, const char*) { return nullptr; }
UriParser::~UriParser() {}
bool UriParser::Normalize() { return false; }
bool UriParser::ToString(string*) const { return false; }
bool UriParser::UriToFilename(const string&, string*) { return false; }
bool UriParser::FilenameToUri(const string&, string*) { return false; }
bool UriParser::GetScheme(string*) const { return false; }
bool UriParser::GetHost(string*) const { return false; }
bool UriParser::GetPort(string*) const { return false; }
bool UriParser::GetQuery(string*) const { return false; }
bool UriParser::GetFragment(string*) const { return false; }
bool UriParser::GetPath(string*) const { return false; }

}  // namespace kmlbase
