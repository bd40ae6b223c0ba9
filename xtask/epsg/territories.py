"""Ties an area of use to the countries, provinces and sea that EPSG's description of it names."""

import re
import unicodedata

from database import EXTENTS
from outlines import PARTS, PROVINCES, SEA, Raster

# What EPSG calls a country of Natural Earth, or a territory that Natural Earth counts with it.
OTHER_NAMES = {
    "Antigua and Barb.": "Antigua", "Bosnia and Herz.": "Bosnia", "Cabo Verde": "Cape Verde",
    "Cayman Is.": "Cayman", "Central African Rep.": "Central African Republic",
    "Dem. Rep. Congo": "Democratic Republic of the Congo", "Dominican Rep.": "Dominican Republic",
    "Eq. Guinea": "Equatorial Guinea", "Faeroe Is.": "Faroe",
    "France": "French Guiana|Guadeloupe|Martinique|Mayotte|Reunion", "Netherlands": "Bonaire|Saba|Eustatius",
    "New Zealand": "Tokelau", "North Korea": "Democratic People's Republic of Korea", "S. Sudan": "South Sudan",
    "South Korea": "Republic of Korea", "Taiwan": "Republic of China", "Timor-Leste": "East Timor",
    "Turks and Caicos Is.": "Caicos", "United States of America": "United States|USA", "Vietnam": "Viet Nam",
    "Russia": "Russian Federation", "Solomon Is.": "Solomon Islands", "Falkland Is.": "Falkland",
    "United Kingdom": "Great Britain", "Greenland": "Kalaallit", "Macao": "Macau", "Laos": "Lao People",
}  # fmt: skip
# Regions that go with each of some countries.
SHARED = {
    ("Åland", ""): ["Finland"], ("Baikonur", ""): ["Kazakhstan"], ("Kosovo", ""): ["Serbia"],
    ("N. Cyprus", ""): ["Cyprus"], ("Palestine", ""): ["Israel"], ("Russia", "Crimea"): ["Russia", "Ukraine"],
    ("Somaliland", ""): ["Somalia"], ("W. Sahara", ""): ["Morocco"], ("Hong Kong", ""): ["China"],
    ("Jersey", ""): ["United Kingdom"], ("Guernsey", ""): ["United Kingdom"],
}  # fmt: skip
PROVINCE_NAMES = {
    "USA": "AK Alaska,AL Alabama,AR Arkansas,AZ Arizona,CA California,CO Colorado,CT Connecticut,DC Maryland,"
    "DE Delaware,FL Florida,GA Georgia,HI Hawaii,IA Iowa,ID Idaho,IL Illinois,IN Indiana,KS Kansas,KY Kentucky,"
    "LA Louisiana,MA Massachusetts,MD Maryland,ME Maine,MI Michigan,MN Minnesota,MO Missouri,MS Mississippi,"
    "MT Montana,NC North Carolina,ND North Dakota,NE Nebraska,NH New Hampshire,NJ New Jersey,NM New Mexico,"
    "NV Nevada,NY New York,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,RI Rhode Island,SC South Carolina,"
    "SD South Dakota,TN Tennessee,TX Texas,UT Utah,VA (?<!West )Virginia,VT Vermont,WA Washington,WI Wisconsin,"
    "WV West Virginia,WY Wyoming",
    "CAN": "AB Alberta,BC British Columbia,MB Manitoba,NB New Brunswick,NL Newfoundland,NS Nova Scotia,"
    "NT Northwest Territories,NU Nunavut,ON Ontario,PE Prince Edward,QC Quebec,SK Saskatchewan,YT Yukon",
    "AUS": "CT Capital Territory|New South Wales,JB New South Wales,NS New South Wales,NT Northern Territory,"
    "QL Queensland,SA South Australia,TS Tasmania,VI Victoria,WA Western Australia",
}
# A text that names fewer states beside the conterminous ones does not list these.
LISTED_STATES = 10

CONTINENT = re.compile(r"^(World|Latin America|South America)\b")
# These hold the name of a land, and are not that land.
NO_LAND = re.compile(r"Gulf of \w+|China Sea|Sea of \w+|Mississippi River|[Cc]ounties of .*")
WATER = re.compile(r"offshore|nearshore|EEZ|\bSea\b|Caspian|\bGulf\b", re.IGNORECASE)
ONLY_WATER = re.compile(r"[-,] (offshore|[\w ]*\bSea\b)|UKCS offshore")
ALSO_LAND = re.compile(r"onshore|mainland(?! - offshore)|and offshore", re.IGNORECASE)
ONLY_MAIN_PART = re.compile(r"mainland|Britain|England|Scotland")
EXCLUSION = re.compile(r"\b(?:excluding|except)\b([^.;]*)")


def plain(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def box(area: int) -> tuple[float, float, float, float]:
    row = EXTENTS[area]
    return row["west_lon"], row["south_lat"], row["east_lon"], row["north_lat"]


class Territories:
    def __init__(self, raster: Raster, areas: set[int]) -> None:
        self.raster, self.areas = raster, areas
        self.countries = {plain(country).lower(): country for country, _ in raster.regions if country}
        self.countries |= {name.lower(): country for country, names in OTHER_NAMES.items() for name in names.split("|")}
        # A longer name hides a shorter one in it, as New Mexico does Mexico.
        self.countries |= {"new mexico": "", "northern ireland": "United Kingdom", "svalbard": ""}
        names = sorted(self.countries, key=len, reverse=True)
        self.pattern = re.compile(rf"\b({'|'.join(map(re.escape, names))})\b", re.IGNORECASE)
        # No text tells whether an area takes in a land that EPSG never names, so its box decides.
        named = {country for row in EXTENTS.values() for country in self.named(plain(row["description"]))}
        self.unnamed = {
            n for region, n in raster.regions.items() if n and region[0] not in named and region not in SHARED
        }

    def named(self, text: str) -> set[str]:
        return {self.countries[name.lower()] for name in self.pattern.findall(NO_LAND.sub("", text))} - {""}

    def regions(self, area: int) -> list[int]:
        """The regions of an area that lie in its box, or none if the box alone must serve."""
        whole = plain(EXTENTS[area]["description"])
        text, title = EXCLUSION.sub("", whole), EXTENTS[area]["name"]
        if CONTINENT.match(text) or not self.named(text):
            return []
        clauses = re.split(r"; |\. ", text)
        ashore = [clause for clause in clauses if ALSO_LAND.search(clause) or not ONLY_WATER.search(clause)]
        countries = {country for clause in ashore for country in self.named(clause)}
        land = {region for country in countries for region in self.of_country(country, title, text, whole)}
        land |= {region for region, owners in SHARED.items() if countries.intersection(owners)}
        land |= {(country, part) for part, (country, _) in PARTS.items() if any(part in it for it in ashore)}

        present = self.raster.within(*box(area))
        found = {self.raster.regions[region] for region in land} & present
        if countries and not found:
            return []
        found |= self.unnamed & present if countries else set()
        if not countries or WATER.search(text) or "onshore" not in text.lower():
            found.add(SEA)
        return [] if found >= present else sorted(found)

    def of_country(self, country: str, title: str, text: str, whole: str) -> set[tuple[str, str]]:
        own = {part for name, part in self.raster.regions if name == country}
        code = next((code for code, (name, _) in PROVINCES.items() if name == country), None)
        if code:
            lands = NO_LAND.sub("", text)
            parts = {it[:2] for it in PROVINCE_NAMES[code].split(",") if re.search(rf"\b({it[3:]})\b", lands)}
            if re.search("CONUS|conterminous", text) and len(parts) < LISTED_STATES:
                parts |= own - {"AK", "HI"}
            # The cells that no province took are islands, which their box must place.
            parts = (parts or own) | {""}
        elif any(part and f"- {part}" in title for part in own):
            parts = set()
        else:
            parts = {""} if ONLY_MAIN_PART.search(text) else {part for part in own if not part or part not in whole}
        return {(country, part) for part in parts}

    def holes(self, area: int) -> list[float]:
        """The boxes of the areas that the text leaves out by a word of their names."""
        exclusion = EXCLUSION.search(EXTENTS[area]["description"])
        words = set(re.findall(r"\w{7,}", exclusion[1])) - set(PARTS) if exclusion else set()
        west, south, east, north = box(area)
        country = EXTENTS[area]["name"].split()[0]

        def is_hole(other: int) -> bool:
            name, (left, low, right, high) = EXTENTS[other]["name"], box(other)
            is_inside = west <= left and right <= east and south <= low and high <= north
            is_named = (
                name.startswith(country) and not re.search(r"\bex(c|\.)", name) and words.intersection(name.split())
            )
            is_the_rest = name == EXTENTS[area]["name"].replace(" except ", " ")
            return (is_inside or is_the_rest) and bool(is_named)

        return [side for other in sorted(self.areas) if words and is_hole(other) for side in box(other)]
